"""How any file is found, decoded and written safely. No layout of GEVAZP's is known here."""
