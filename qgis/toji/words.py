"""The plug-in's own words, in the language of QGIS."""
import gettext
from pathlib import Path

from qgis.core import QgsApplication

IS_KOREAN = QgsApplication.locale().startswith("ko")
COMPILED = Path(__file__).with_name("ko.mo")


def open_catalogue() -> gettext.NullTranslations:
    if not (IS_KOREAN and COMPILED.exists()):
        return gettext.NullTranslations()
    with COMPILED.open("rb") as file:
        return gettext.GNUTranslations(file)


_ = open_catalogue().gettext
