"""What `draw` and `animate` return without a path. Notebooks look for the `_repr_` methods."""

from __future__ import annotations

import html
from dataclasses import dataclass


@dataclass(frozen=True, repr=False)
class Picture:
    png: bytes

    def _repr_png_(self) -> bytes:
        return self.png

    def __repr__(self) -> str:
        return "<A picture, which a notebook shows. To write a file, give draw a path.>"


@dataclass(frozen=True, repr=False)
class Player:
    html: str

    def _repr_html_(self) -> str:
        # In a frame, the player's styles, ids and keys stay apart from the notebook's.
        return (
            f'<iframe srcdoc="{html.escape(self.html)}" sandbox="allow-scripts" title="Plans" '
            'width="100%" height="560" style="border: 1px solid #ddd"></iframe>'
        )

    def __repr__(self) -> str:
        return "<An animation, which a notebook shows. To write a file, give animate a path.>"
