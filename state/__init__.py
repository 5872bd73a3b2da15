"""Commands, events, the fold, the store, the bell and the cache. No Dash or Flask."""
