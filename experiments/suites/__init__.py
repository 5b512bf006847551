"""The standard suites: show their records, write them as files, prove or improve a record.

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
