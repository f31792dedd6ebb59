from .formats import export_tables as export_tables
from .formats import report_page as report_page
from .plotting import plot as plot
