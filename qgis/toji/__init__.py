"""toji in QGIS. All work is the command's; this only gathers its arguments and shows its results."""
from qgis.gui import QgisInterface

from .plugin import Plugin


def classFactory(interface: QgisInterface) -> Plugin:
    return Plugin(interface)
