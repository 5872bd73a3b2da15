"""Quick reports: their registers, their figures, and issuing them."""
