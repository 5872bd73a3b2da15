#!/bin/sh
# Double-click this on a Mac. It starts the post for tablets, and opens it in the browser.
sh "$(dirname "$0")/scripts/start" --lan --open "$@" && exit
status=$?
# The window could otherwise close before anybody had read the error.
printf '\n按 Enter 關閉 Press Enter to close.\n' >&2
read -r _
exit $status
