"""How devices reach the post: its addresses, its listening socket and its certificates."""
