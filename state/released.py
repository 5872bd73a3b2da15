"""The released list of rules that three subjects now share. See forms/released.py."""

from state.attention import damage, drill, quick

RULES = (*drill.RULES, *damage.RULES, *quick.RULES)
