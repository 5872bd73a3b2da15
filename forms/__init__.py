"""The regulation as typed data: forms, fields, groups, totals and cycle rules. No I/O."""

import sys

from forms.fields import districts
from forms.quick import services
from forms.supply import resources

# Programs may import these by the names under which they were released.
sys.modules.update(
    {"forms.districts": districts, "forms.resources": resources, "forms.services": services}
)
