from .formats import export_tables as export_tables
from .formats import report_page as report_page
from .pages import plot as plot
