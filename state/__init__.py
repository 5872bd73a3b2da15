"""Commands, events, the fold, the store, the bell and the cache. No Dash or Flask."""

import sys

from state.fold import memo, packing, veil

# Programs may import these by the names under which they were released.
sys.modules.update({"state.memo": memo, "state.packing": packing, "state.veil": veil})
