"""Prints what pyEDFlib reads from each file, as the reference for our reader."""
import json
import sys

import pyedflib


def read(path):
    with pyedflib.EdfReader(path) as edf:
        return {
            "start": edf.getStartdatetime().isoformat()[:19],
            "signals": [
                {
                    "label": edf.getLabel(i),
                    "unit": edf.getPhysicalDimension(i),
                    "rateHz": edf.getSampleFrequency(i),
                    "samples": edf.readSignal(i).tolist(),
                }
                for i in range(edf.signals_in_file)
            ],
            "annotations": [[round(float(onset), 7), float(length), str(text)] for onset, length, text in zip(*edf.readAnnotations())],
        }


print(json.dumps([read(path) for path in sys.argv[1:]]))
