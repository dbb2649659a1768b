"""Pages, plots and workbooks, and the JSON documents behind them."""
