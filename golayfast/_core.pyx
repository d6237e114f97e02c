# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: binding=False, auto_pickle=False, always_allow_keywords=False
"""The loops over batches, blocks, rows and tiles. docs/architecture.md maps the parts."""

# Without Python objects, so that all of it runs without the GIL:
include "_loops/kernels.pxi"
include "_loops/job.pxi"
include "_loops/workspace.pxi"
include "_loops/reading.pxi"
include "_loops/writing.pxi"
include "_loops/planner.pxi"
include "_loops/direct.pxi"
include "_loops/bits.pxi"
include "_loops/layout.pxi"
include "_loops/strips.pxi"
include "_loops/transform.pxi"
include "_loops/blocks.pxi"
include "_loops/probes.pxi"
include "_loops/stages.pxi"

# The ways in:
include "_loops/backend.pxi"
include "_loops/arrays.pxi"
include "_loops/correlate_entry.pxi"
include "_loops/shortcut.pxi"
include "_loops/measure_entry.pxi"
include "_loops/capi_entry.pxi"
