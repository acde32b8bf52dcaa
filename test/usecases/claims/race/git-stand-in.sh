#!/bin/sh
# Stands in for git on PATH. Files in $STAND_IN_ORDERS say what happens to a push: see stand-in.ts.
[ "$1" = push ] || exec "$STAND_IN_GIT" "$@"
orders=$STAND_IN_ORDERS

# The file holds the id of the worker's own process group.
die_if() {
  if [ -e "$orders/$1" ]; then kill -s KILL -- "-$(cat "$orders/$1")"; fi
}

if [ -e "$orders/hold" ]; then
  : >"$orders/arrived"
  while [ -e "$orders/hold" ]; do sleep 0.02; done
fi

if [ -e "$orders/force" ]; then
  for argument; do
    shift
    case $argument in --force-with-lease*) argument=--force ;; esac
    set -- "$@" "$argument"
  done
fi

die_if die-before-push
"$STAND_IN_GIT" "$@" || exit
die_if die-after-push

if [ -e "$orders/lose-reply" ]; then
  rm "$orders/lose-reply"
  echo >>"$orders/lost"
  echo 'fatal: the remote end hung up unexpectedly' >&2
  exit 128
fi
