# Memory, plans and twiddles that outlive a call. A call owns its workspace outright and takes it
# with one atomic exchange, so there is no lock to contend for or to inherit across a fork.

cdef enum:
    PIECE = 2048  # Samples read or written at a time; also fits the L1 cache.
    CACHED_CHOICES = 8
    CACHED_TREES = 16
    POOLED = 4
    KEPT_BYTES = 96 << 20       # What each of the two most used workspaces may keep between calls,
    KEPT_BYTES_SPARE = 8 << 20  # and each of the others.

cdef enum Use:
    SIGNAL
    TAPS
    STAGING
    SUMS
    TOTALS
    MEMBERS
    USES

cdef struct Region:
    char* data
    size bytes

# A problem's plans, cheapest first. The last one never declines.
cdef struct Choice:
    Problem problem
    Plan plans[4]
    size count

# What the TAPS region holds.
cdef struct Prepared:
    Operand source
    const gf_backend* backend
    size kind, parts, exact
    size tap[2]
    size taps[2]
    size lengths[2]
    size points, bands

cdef struct Workspace:
    double pieces[4][2 * PIECE]
    Region regions[<int>USES]
    Choice choices[CACHED_CHOICES]
    size last_choice, next_choice
    gf_tree trees[CACHED_TREES]
    uint64_t tree_ages[CACHED_TREES]
    uint64_t clock
    size bytes
    Prepared prepared
    double taps_energy

cdef void* pool[POOLED]
cdef Workspace* at_hand = NULL


cdef Workspace* new_workspace() noexcept nogil:
    cdef Workspace* workspace = <Workspace*>gf_allocate(sizeof(Workspace))
    if workspace != NULL:
        memset(workspace.regions, 0, sizeof(Workspace) - sizeof(workspace.pieces))
    return workspace


cdef void empty_workspace(Workspace* workspace) noexcept nogil:
    cdef int k
    for k in range(<int>USES):
        gf_free(workspace.regions[k].data)
        workspace.regions[k] = Region(NULL, 0)
    for k in range(CACHED_TREES):
        gf_tree_free(&workspace.trees[k])
    workspace.bytes = 0
    workspace.prepared.source.data = NULL


cdef void free_workspace(Workspace* workspace) noexcept nogil:
    if workspace != NULL:
        empty_workspace(workspace)
        gf_free(workspace)


cdef inline Workspace* borrow_workspace() noexcept nogil:
    cdef Workspace* workspace
    cdef int k
    for k in range(POOLED):
        workspace = <Workspace*>gf_exchange(&pool[k], NULL)
        if workspace != NULL:
            workspace.prepared.source.data = NULL  # That address may hold other values by now.
            return workspace
    return new_workspace()


cdef inline void return_workspace(Workspace* workspace) noexcept nogil:
    cdef int k
    for k in range(POOLED):
        if workspace == NULL:
            return
        if workspace.bytes > (KEPT_BYTES if k == 0 else KEPT_BYTES_SPARE):
            empty_workspace(workspace)
        workspace = <Workspace*>gf_exchange(&pool[k], workspace)
    free_workspace(workspace)


cdef inline Workspace* borrow_with_gil() noexcept:
    """The GIL guards one more slot, which spares short calls the two atomic operations."""
    global at_hand
    cdef Workspace* workspace = at_hand
    if workspace == NULL:
        return borrow_workspace()
    at_hand = NULL
    workspace.prepared.source.data = NULL
    return workspace


cdef inline void return_with_gil(Workspace* workspace) noexcept:
    global at_hand
    if at_hand == NULL and workspace != NULL and workspace.bytes <= KEPT_BYTES:
        at_hand = workspace
    else:
        return_workspace(workspace)


cdef inline char* reserve(Workspace* workspace, Use use, size bytes) noexcept nogil:
    """A region of at least this size, or NULL. Growing it loses its contents."""
    cdef Region* region = &workspace.regions[<int>use]
    if region.bytes < bytes:
        gf_free(region.data)
        workspace.bytes -= region.bytes
        region.data = <char*>gf_allocate(bytes)
        region.bytes = 0 if region.data == NULL else bytes
        workspace.bytes += region.bytes
        if use == TAPS:
            workspace.prepared.source.data = NULL
    return region.data


cdef Status find_tree(Job* job, const gf_transform* kernels, size rows, size columns, gf_root root,
                      size band, const gf_tree** found) noexcept nogil:
    """The tree of this shape, built in place of the least recently used if need be."""
    cdef Workspace* workspace = job.workspace
    cdef gf_tree* tree
    cdef gf_outcome outcome
    cdef int k, oldest = 0
    workspace.clock += 1
    for k in range(CACHED_TREES):
        tree = &workspace.trees[k]
        if (tree.columns == columns and tree.rows == rows and tree.kernels == kernels
                and tree.root == root and tree.band == band and tree.tables != NULL):
            workspace.tree_ages[k] = workspace.clock
            found[0] = tree
            return OK
        if workspace.tree_ages[k] < workspace.tree_ages[oldest]:
            oldest = k
    tree = &workspace.trees[oldest]
    workspace.tree_ages[oldest] = workspace.clock
    workspace.bytes -= tree.bytes
    gf_tree_free(tree)
    tree.kernels, tree.rows, tree.columns, tree.root = kernels, rows, columns, root
    tree.band = band
    outcome = gf_tree_build(tree, interrupted, job)
    workspace.bytes += tree.bytes
    found[0] = tree
    return OK if outcome == GF_BUILT else INTERRUPTED if outcome == GF_ABANDONED else NO_MEMORY


cdef inline bint claim_taps(Job* job, const Operand* y) noexcept nogil:
    """Whether TAPS already holds this block of y. If not, the caller must now put it there."""
    cdef Prepared wanted
    cdef int axis
    wanted.source = y[0]
    wanted.backend = job.problem.backend
    wanted.kind, wanted.parts, wanted.exact = job.plan.kind, job.problem.parts, job.problem.exact
    wanted.points, wanted.bands = job.plan.points, job.plan.bands
    for axis in range(2):
        wanted.tap[axis], wanted.taps[axis] = job.block[axis].tap, job.block[axis].taps
        wanted.lengths[axis] = job.plan.cuts[axis].length
    if (job.workspace.prepared.source.data == y.data
            and memcmp(&wanted, &job.workspace.prepared, sizeof(Prepared)) == 0):
        return True
    job.workspace.prepared = wanted
    return False


cdef inline void forget_taps(Job* job) noexcept nogil:
    job.workspace.prepared.source.data = NULL
