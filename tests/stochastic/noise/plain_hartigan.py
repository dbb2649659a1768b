"""Hartigan and Wong's K-means, slow and obvious: the kernel is held to this."""

import numpy as np


def plain_cluster(points, starts):
    count, clusters = len(points), range(len(starts))
    nearest = np.argsort(np.square(points[:, None] - points[starts]).sum(axis=2), kind="stable")
    own, rival = nearest[:, 0].copy(), nearest[:, 1].copy()
    centres = [points[own == k].mean(axis=0) for k in clusters]
    sizes = np.bincount(own)

    def cost(i, k):
        distance = np.square(points[i] - centres[k]).sum()
        return distance * sizes[k] / (sizes[k] - 1 if k == own[i] else sizes[k] + 1)

    def moves(i, target):
        """Move if that is cheaper, and return the clusters that changed."""
        rival[i] = target
        if cost(i, target) >= cost(i, own[i]):
            return ()
        own[i], rival[i] = target, own[i]
        for k in (own[i], rival[i]):
            centres[k], sizes[k] = points[own == k].mean(axis=0), np.sum(own == k)
        return own[i], rival[i]

    stayed, in_quick_stage, in_last_pass = 0, set(clusters), {}
    while True:
        in_this_pass = {}
        for i in range(count):
            stayed += 1
            if sizes[own[i]] > 1:
                live = {
                    *in_quick_stage,
                    *in_this_pass,
                    *(k for k, at in in_last_pass.items() if at > i),
                }
                tried = [k for k in clusters if k != own[i] and (k in live or own[i] in live)]
                for k in moves(i, min([rival[i], *tried], key=lambda k, i=i: cost(i, k))):
                    in_this_pass[k], stayed = i, 0
            if stayed == count:
                return own
        in_quick_stage, in_last_pass, i, still = set(), in_this_pass, 0, 0
        while still < count:
            still += 1
            for k in moves(i, rival[i]) if sizes[own[i]] > 1 else ():
                in_quick_stage.add(k)
                stayed = still = 0
            i = (i + 1) % count
