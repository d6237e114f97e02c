# One block by transform: load it, check the bound on its rounding, run the trees, unload it.

cdef double error_limit = 0.5  # Rounding to the nearest whole number is right below this.


cdef Status run_trees(Job* job, const Layout* layout, gf_product product) noexcept nogil:
    cdef size k, bytes
    product.plane = layout.plane
    for k in range(job.plan.splits + 1):
        if not gf_tree_run(layout.trees[k], &product, interrupted, job):
            return INTERRUPTED
        bytes = layout.trees[k].rows * layout.trees[k].columns * layout.item
        product.x, product.out = <char*>product.x + bytes, <char*>product.out + bytes
        if product.y != NULL:
            product.y = <char*>product.y + bytes
    return OK


cdef inline Status to_spectrum(Job* job, const Layout* layout, char* buffer) noexcept nogil:
    return run_trees(job, layout, gf_product(buffer, NULL, buffer, 0, True, False, False, False))


cdef inline char* second_buffer(Job* job, const Layout* layout) noexcept nogil:
    cdef char* memory = reserve(job.workspace, TAPS, layout.bytes + 640)
    return NULL if memory == NULL else memory + 640


cdef Status shared_block(Job* job, const Layout* layout) noexcept nogil:
    """The sum of the autocorrelations of every x: one transform each, and one back for all."""
    cdef char* total = reserve(job.workspace, SIGNAL, layout.bytes)
    cdef char* buffer = total
    cdef size terms = job.problem.terms, term
    cdef double energy, energies = 0
    cdef Status status
    for term in range(terms):
        if term == 1:
            buffer = second_buffer(job, layout)
            forget_taps(job)
        if buffer == NULL:
            return NO_MEMORY
        status = load(job, layout, buffer, &job.x[term], False, &energy)
        if status != OK:
            return status
        energies += energy
        if energies * layout.error >= error_limit:
            return DECLINED
        status = run_trees(job, layout, gf_product(
            buffer, buffer, total, 0, True, False, term > 0, term == terms - 1))
        if status != OK:
            return status
    return unload(job, layout, total)


cdef Status transform_block(Job* job, const Layout* layout, const Operand* x,
                            const Operand* y) noexcept nogil:
    cdef Workspace* workspace = job.workspace
    cdef char* signal = reserve(workspace, SIGNAL, layout.bytes)
    cdef char* taps = second_buffer(job, layout)
    cdef bint keep = job.totals == NULL and (
        job.problem.reused or job.block[0].lags < job.problem.axes[0].count
        or job.block[1].lags < job.problem.axes[1].count)
    cdef bint ready
    cdef double energy = 0
    cdef Status status = OK
    if signal == NULL or taps == NULL:
        return NO_MEMORY

    # Taps that are used once go through the tree beside the signal, and share its twiddles.
    ready = claim_taps(job, y)
    if not ready:
        status = load(job, layout, taps, y, True, &workspace.taps_energy)
        if status == OK and keep:
            status, ready = to_spectrum(job, layout, taps), True
        if status != OK or not keep:
            forget_taps(job)
    if status == OK:
        status = load(job, layout, signal, x, False, &energy)
    if status == OK and sqrt(energy * workspace.taps_energy) * layout.error >= error_limit:
        status = DECLINED
    if status == OK:
        status = run_trees(job, layout, gf_product(
            signal, taps, signal, 0, True, not ready, False, True))
    return unload(job, layout, signal) if status == OK else status
