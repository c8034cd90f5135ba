"""The language server.

`server` speaks the protocol, and `session` keeps a `snapshot` of the open files up to date. The
engines run in the processes of `pool`, which import `jobs` and `fixes` but nothing of the protocol.
"""
