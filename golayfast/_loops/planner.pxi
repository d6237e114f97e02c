# The cost model: how each method would cut a problem into blocks, and how long it would take.
# Costs are rough nanoseconds. They choose among plans that all give the same values.

cdef enum:
    DIRECT_LAGS = 8192  # In a row of a block, so that its packed signal stays in the L2 cache.
    DIRECT_TAPS = 8192
    WORD = 32
    MAX_CUTS = 64
    MAX_SPLITS = 3
    MAX_BANDS = 16
    BANDED_BYTES = 6 << 20  # Buffers larger than this are loaded and unloaded in strips.

cdef double CHEAPEST_TRANSFORM = 450
cdef size[12] ODD_FACTORS = [1, 3, 5, 7, 9, 11, 13, 15, 21, 25, 35, 45]


cdef inline bint is_flat(const Problem* problem) noexcept nogil:
    return problem.axes[0].n == 1 and problem.axes[0].m == 1


cdef inline const gf_direct* direct_kernels(const Problem* problem) noexcept nogil:
    return &problem.backend.direct if problem.exact else &problem.backend.direct_f64


cdef inline const gf_transform* transform_kernels(const Problem* problem, size kind) noexcept nogil:
    return &problem.backend.f32 if kind == FFT_SINGLE else &problem.backend.f64


cdef inline double ramp(double height) noexcept nogil:
    return height * (height + 1) / 2 if height > 0 else 0


cdef inline double products_below(const Axis* axis, double lag) noexcept nogil:
    """How many pairs of samples meet at the lags before `lag`."""
    return ramp(lag + axis.m - 1) - ramp(lag - 1) - ramp(lag + axis.m - 1 - axis.n) + ramp(
        lag - 1 - axis.n)


cdef double products(const Problem* problem, const Axis* axis) noexcept nogil:
    if problem.periodic:
        return <double>axis.count * axis.m
    return products_below(axis, axis.first + axis.count) - products_below(axis, axis.first)


cdef inline bint is_symmetric(const Problem* problem) noexcept nogil:
    """Whether the direct sums give half of the lags as the mirror image of the others."""
    cdef const Axis* axis = &problem.axes[1]
    if not (problem.same and problem.exact and problem.axes[0].first == 0
            and problem.axes[0].count == 1 and axis.count <= DIRECT_LAGS):
        return False
    return axis.count == 1 - 2 * axis.first or (
        problem.periodic and axis.first == 0 and axis.count == axis.n)


cdef Plan plan_sums(const Problem* problem, Kind kind) noexcept nogil:
    cdef const Axis* rows = &problem.axes[0]
    cdef const Axis* axis = &problem.axes[1]
    cdef const gf_direct* kernels = direct_kernels(problem)
    cdef size parts = problem.parts, lags = min(axis.count, <size>DIRECT_LAGS)
    cdef size taps = min(axis.m, <size>DIRECT_TAPS), held_rows = 1
    cdef double share = 0.5 if is_symmetric(problem) else 1, width, sums, blocks
    cdef Plan plan
    if not is_flat(problem):
        held_rows = max((1 << 18) // (parts * (lags + taps + 128)), 1)
    plan.cuts[0] = Cut(min(rows.count, held_rows), min(rows.m, held_rows), 0, UNROLLED)
    plan.cuts[1] = Cut(lags, taps, 0, UNROLLED)
    if plan.cuts[0].taps * taps * parts > GF_TILE_PARTS:
        plan.cuts[0].taps = GF_TILE_PARTS // (taps * parts)
    plan.kind, plan.shared, plan.halved = kind, False, -1
    plan.splits = plan.points = plan.bands = plan.bytes = 0

    # A tile is `width` lags wide, and spends as much on the lags it does not need.
    width = 32 if kind == BIT_SUMS else kernels.unit / <double>parts
    sums = products(problem, rows) * (share * products(problem, axis) + 0.75 * width * axis.m)
    blocks = <double>divide_up(axis.count, lags) * divide_up(axis.m, taps)
    plan.cost = problem.terms * (
        sums * parts * parts * (problem.backend.bits.cost if kind == BIT_SUMS else kernels.cost)
        + blocks * (rows.n + rows.m + rows.count) * (45 + 0.1 * parts * (lags + taps))
        + (20 + share * axis.count * divide_up(axis.m, taps) if kind == BIT_SUMS else 0))
    return plan


cdef void offer_bit_array(Choice* choice) noexcept nogil:
    """For arrays whose rows each fit in a word. It has no blocks."""
    cdef const Problem* problem = &choice.problem
    cdef const Axis* axes = &problem.axes[0]
    cdef Plan plan = choice.plans[0]
    if max(axes[0].n, axes[0].m) <= GF_ARRAY_ROWS and max(axes[1].n, axes[1].m) <= WORD:
        plan.kind = BIT_ARRAY
        plan.cost = 150 + problem.backend.bits.cost * problem.parts * problem.parts * WORD * (
            round_up(axes[1].count, 16) * (products(problem, &axes[0]) + axes[0].n + axes[0].count))
        offer(choice, plan)


cdef int list_cuts(const Problem* problem, const Axis* axis, size grain, size native_grain,
                   Cut* cuts) noexcept nogil:
    """The ways to transform an axis whose length must be a multiple of `grain`."""
    cdef size begin = axis.first, end = axis.first + axis.count - 1 + axis.m
    cdef size length, need, lags
    cdef Wrap wrap = UNROLLED
    cdef int count = 0, k
    if problem.same and not problem.periodic:
        begin, end = 0, axis.n
    elif not problem.periodic:
        begin, end = max(begin, 0), min(end, axis.n)
    # No sample that a lag should meet may wrap round to one that it should not.
    need = max(axis.first + axis.count - 1 + axis.m - begin, end - axis.first, end - begin, axis.m)
    if problem.periodic and (problem.same or 2 * axis.count > axis.n):
        need, wrap = axis.n + axis.m - 1, FOLDED
    if problem.periodic and axis.n & (native_grain - 1) == 0 and gf_tree_levels(axis.n) >= 0:
        cuts[count] = Cut(axis.count, axis.m, axis.n, NATIVE)
        count += 1
    for k in range(12):
        length = grain * ODD_FACTORS[k]
        while length < need:
            length *= 2
        if k == 0 or length < need + need // 3:
            cuts[count] = Cut(axis.count, axis.m, length, wrap)
            count += 1

    # Overlap-save, over pieces of the taps too where they do not leave room for many lags.
    length = grain
    while length < need:
        lags = min(axis.count, length + 1 - axis.m if 4 * axis.m <= 3 * length else length // 2 + 1)
        cuts[count] = Cut(lags, min(axis.m, length + 1 - lags), length, UNROLLED)
        count += 1
        length *= 2
    return count


cdef inline double single_error(const Plan* plan) noexcept nogil:
    """About gf_tree_error for float, which doubles with each fold."""
    return 2.4e-5 * (1 + (plan.cuts[0].wrap == FOLDED)) * (1 + (plan.cuts[1].wrap == FOLDED))


cdef double typical_norms(const Problem* problem, const Plan* plan) noexcept nogil:
    """|x| |y| of a block, if every sample had magnitude 1."""
    cdef double samples = 1
    cdef int k
    for k in range(2):
        samples *= plan.cuts[k].taps * <double>(
            plan.cuts[k].length if problem.periodic and plan.cuts[k].wrap == UNROLLED
            else min(plan.cuts[k].length, problem.axes[k].n))
    return sqrt(samples) * (problem.terms if plan.shared else 1)


cdef void price_transform(const Problem* problem, Plan* plan, double levels) noexcept nogil:
    """Fill in a plan whose cuts, kind, halved axis and splits are set."""
    cdef const gf_transform* kernels = transform_kernels(problem, plan.kind)
    cdef double lag_blocks = 1, tap_blocks = 1, transforms, cached, slowdown
    cdef size buffers
    cdef int k
    plan.shared = problem.same
    for k in range(2):
        lag_blocks *= divide_up(problem.axes[k].count, plan.cuts[k].lags)
        tap_blocks *= divide_up(problem.axes[k].m, plan.cuts[k].taps)
        if problem.periodic and plan.cuts[k].wrap == UNROLLED and problem.axes[k].n > 1:
            plan.shared = False
    if lag_blocks * tap_blocks > 1:
        plan.shared = False

    plan.points = plan.cuts[0].length * plan.cuts[1].length >> (plan.halved >= 0)
    if plan.splits:
        plan.points += plan.points >> plan.splits
    buffers = 1 if plan.shared and problem.terms == 1 else 2
    plan.bytes = 2 * buffers * plan.points * kernels.bytes
    if tap_blocks > 1:
        plan.bytes += 8 * problem.parts * plan.cuts[0].lags * plan.cuts[1].lags

    if plan.shared:
        transforms = problem.terms + 1
    elif tap_blocks == 1 and problem.terms == 1:
        transforms = 2 * lag_blocks + (0.1 if problem.reused else 1)
    else:
        transforms = 3.3 * lag_blocks * tap_blocks * problem.terms
    cached = plan.bytes
    slowdown = (1 if cached <= 33e3 else 1.15 if cached <= 140e3 else 1.25 if cached <= 800e3
                else 1.7 if cached <= 8e6 else 2.2)
    plan.cost = transforms * (
        kernels.cost * slowdown * plan.points * (levels + 4 + plan.splits)
        + 130 * (1 + plan.splits) + 30 * plan.cuts[0].length)


cdef size count_bands(const Plan* plan, size leaf) noexcept nogil:
    """As many as the lengths allow, up to MAX_BANDS. Each split needs twice as many."""
    cdef size runs = plan.cuts[0].length if plan.cuts[0].length > 1 else plan.cuts[1].length // leaf
    cdef size bands = MAX_BANDS >> plan.splits if plan.bytes > BANDED_BYTES else 1
    while (runs >> (plan.halved >= 0) + plan.splits) % bands:
        bands -= 1
    return bands << plan.splits


cdef bint plan_transform(const Problem* problem, Kind kind, Plan* best) noexcept nogil:
    """The cheapest transform that fits in memory, if there is one."""
    cdef Cut rows[MAX_CUTS]
    cdef Cut columns[MAX_CUTS]
    cdef size leaf = 2 * transform_kernels(problem, kind).lanes, runs
    cdef bint real = problem.parts == 1, flat = is_flat(problem)
    cdef int row_count = 1, column_count, i, j, halved = 1 if flat else 0
    cdef double row_levels, levels
    cdef Plan plan
    rows[0] = Cut(1, 1, 1, UNROLLED)
    if not flat:
        row_count = list_cuts(problem, &problem.axes[0], 2 if real else 1, 1, rows)
    column_count = list_cuts(
        problem, &problem.axes[1], 2 * leaf if real and flat else leaf, leaf, columns)

    best.cost = -1
    plan.kind = kind
    for i in range(row_count):
        row_levels = gf_tree_levels(rows[i].length)
        for j in range(column_count):
            if <double>rows[i].length * columns[j].length > problem.memory:
                continue
            plan.cuts[0], plan.cuts[1] = rows[i], columns[j]
            plan.halved, plan.splits = halved if real else -1, 0
            if real and plan.cuts[halved].wrap == NATIVE:
                runs = plan.cuts[1].length // leaf if flat else plan.cuts[0].length
                while (plan.splits < MAX_SPLITS and runs & ((4 << plan.splits) - 1) == 0
                       and rows[i].length * columns[j].length >> plan.splits >= 512):
                    plan.splits += 1
                if plan.splits == 0:
                    plan.halved = -1
            levels = row_levels + gf_tree_levels(columns[j].length) - (plan.halved >= 0)
            price_transform(problem, &plan, levels - plan.splits / 2.0)
            if kind == FFT_SINGLE and typical_norms(problem, &plan) * single_error(&plan) > 0.5:
                continue
            if plan.bytes <= problem.memory and (best.cost < 0 or plan.cost < best.cost):
                best[0] = plan
    if best.cost >= 0:
        best.bands = count_bands(best, leaf)
    return best.cost >= 0


cdef void offer(Choice* choice, Plan plan) noexcept nogil:
    """Insert a plan, unless the one that never declines is as cheap."""
    cdef size k = choice.count
    if plan.cost < choice.plans[k - 1].cost:
        while k and plan.cost < choice.plans[k - 1].cost:
            choice.plans[k] = choice.plans[k - 1]
            k -= 1
        choice.plans[k] = plan
        choice.count += 1


cdef void choose_plans(Choice* choice) noexcept nogil:
    cdef const Problem* problem = &choice.problem
    cdef Plan plan
    choice.plans[0] = plan_sums(problem, DIRECT_SUMS)
    choice.count = 1
    if problem.method == FFT:
        choice.plans[0].cost = 1e300
    elif problem.exact and is_flat(problem):
        offer(choice, plan_sums(problem, BIT_SUMS))
    elif problem.exact:
        offer_bit_array(choice)
    if problem.method != DIRECT and choice.plans[choice.count - 1].cost > CHEAPEST_TRANSFORM:
        if plan_transform(problem, FFT_DOUBLE, &plan):
            offer(choice, plan)
        if problem.exact and plan_transform(problem, FFT_SINGLE, &plan):
            offer(choice, plan)


cdef inline const Choice* find_plans(Workspace* workspace, const Problem* problem) noexcept nogil:
    cdef Choice* choice
    cdef size k, slot
    for k in range(CACHED_CHOICES):
        slot = (workspace.last_choice + k) & (CACHED_CHOICES - 1)
        if memcmp(&workspace.choices[slot].problem, problem, sizeof(Problem)) == 0:
            workspace.last_choice = slot
            return &workspace.choices[slot]
    workspace.last_choice = workspace.next_choice
    workspace.next_choice = (workspace.next_choice + 1) & (CACHED_CHOICES - 1)
    choice = &workspace.choices[workspace.last_choice]
    choice.problem = problem[0]
    choose_plans(choice)
    return choice
