"""Pure functions from an incident to Dash components: panels and pages."""
