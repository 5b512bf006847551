"""What release 0.1.0 promised. These tests pass on that release too, and are never to be loosened.

That release wrote every file in `stored/`. Do not write them again: a new version of a format gets
new files beside them. The result folders lack what their commands can make again, such as figures.
"""

from pathlib import Path

STORED = Path(__file__).with_name("stored")
