"""The ids that callbacks and scripts share."""

PATH = "path"
PAGE = "page"
LOG_QUERY = "log-query"
LOG_RESULTS = "log-results"
SEARCH_QUERY = "search-query"
SEARCH_RESULT = "search-result"
LOOKUP = "lookup"
LOOKUP_RESULT = "lookup-result"
ACCESS_REQUEST = "access-request"
ACCESS_RESULT = "access-result"
PAST_MOMENT = "past-moment"
PAST_WALL = "past-wall"

FILLED_BY_CALLBACKS = (LOG_RESULTS, SEARCH_RESULT, LOOKUP_RESULT, ACCESS_RESULT)
