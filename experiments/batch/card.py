"""A batch as a notebook shows it: how many points solved, its warnings, and its summary tables."""

from copy import copy

from experiments.batch.labels import readable_labels
from experiments.batch.outcome import SOLVED
from experiments.batch.storage import Batch
from olg_support.markup import Card


def batch_html(batch: Batch) -> str:
    readable = copy(batch)
    readable.labels = readable_labels(batch)
    card = Card(f"{batch.title}: {batch.name}")
    tally, *notes = batch.notes()
    (card.paragraph if batch.solved == batch.count else card.warning)(tally)
    points = batch.columns(["status", "diagnosis"])
    warned = points["diagnosis"][(points["status"] == SOLVED) & (points["diagnosis"] != "")]
    if len(warned):
        card.warning(f"Points with warnings: {len(warned)}. Point {warned.index[0]}: {warned.iloc[0]}")
    for note in notes:
        card.paragraph(note)
    for caption, table in readable.summary_tables().items():
        card.table(table, caption, readable.summary_decimals())
    return card.html()
