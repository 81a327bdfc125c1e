"""Find installed fonts: the one that is asked for, and others for letters that it lacks."""

import re
from contextlib import suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from mroc.errors import InputError, suggestion, warn


class MissingFontError(InputError):
    pass


def installed(font: str) -> str:
    """The font's name, as the computer spells it."""

    def families() -> dict[str, str]:
        return {x.name.casefold(): x.name for x in font_manager.fontManager.ttflist}

    if font.casefold() not in families():  # Matplotlib's list may be older than the font
        for path in font_manager.findSystemFonts():
            with suppress(OSError, RuntimeError, NotImplementedError):
                font_manager.fontManager.addfont(path)
    if font.casefold() not in families():
        usable = sorted(
            x for x in families().values() if not re.match("cm|STIX(Size|Non)|.*Display", x)
        )
        raise MissingFontError(
            f"There is no font {font!r} on this computer. {suggestion(font, usable, 20)}"
        )
    return families()[font.casefold()]


def fit_fonts(figure: Figure) -> None:
    texts = figure.findobj(Text)
    default = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    letters = {letter for text in texts for letter in text.get_text() if letter.isprintable()}
    lacking = {letter for letter in letters if not default.get_char_index(ord(letter))}
    if not lacking:
        return
    families = [default.family_name]
    for path in sorted(font_manager.findSystemFonts()):
        try:
            font = FT2Font(path)
            found = {letter for letter in lacking if font.get_char_index(ord(letter))}
            if found and font.scalable:
                font_manager.fontManager.addfont(path)  # its list may be older than the font
                families.append(font.family_name)
                lacking -= found
        except (OSError, RuntimeError, NotImplementedError):  # not a font that Matplotlib can use
            continue
    for text in texts:
        text.set_fontfamily(families)
    if lacking:
        warn(
            "No installed font has all the letters of your names, so the figures show boxes for "
            "some. Install a font for their script, such as Noto Sans."
        )


def uses_system_fonts(figure: Figure) -> bool:
    """As against only the font that comes with Matplotlib."""
    families = {name for text in figure.findobj(Text) for name in text.get_fontfamily()}
    letters = {x for text in figure.findobj(Text) for x in text.get_text() if x.isprintable()}
    default = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
    is_whole = all(default.get_char_index(ord(letter)) for letter in letters)
    return not is_whole or bool(families - {"sans-serif", default.family_name})
