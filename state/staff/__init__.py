"""Staff work: meetings, handovers, reports, checklists and closing.

state/post.py imports the modules that declare commands. This package does not, because the papers
that they freeze are themselves built from `changes` and `meetings`.
"""
