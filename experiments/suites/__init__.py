"""The standard suites: show, export, prove and improve their records.

catalogue.py  which instances each suite has
shipped.py    a suite with its records, checked against each other
improving.py  making records, and bettering them
ledger.py     the file that it writes to
proving.py    proving a record again
tables.py     the records as tables
exporting.py  a suite as files
command.py    the flags
records/      the records, as `improving` wrote them
"""
