# Whether this module's maths library rounds as Python's does. It need not, if another compiler
# than Python's built it. The twins that would then give other bits leave their work to DEAP.

cdef enum:
    SAMPLES = 2048  # libraries that differ do so in about one result of a few hundred, or more often


cdef bint powers_agree() except -1:
    cdef double base, exponent
    cdef int i
    draw, power = random.Random(0).random, math.pow  # which calls what `**` calls
    for i in range(SAMPLES):
        base, exponent = 2 * draw() + 1e-3, 1 + 30 * draw()
        exponent = 1 / exponent if i % 2 else -exponent
        if power_of(base, exponent) != power(base, exponent):
            return False
    return True


cdef bint normals_agree() except -1:
    cdef double[2] pair
    cdef int i
    draw, gauss = random.Random(0).random, random.Random(0).gauss
    for i in range(SAMPLES // 2):
        u = draw()
        normal_pair(u, draw(), pair)
        if pair[0] != gauss(0.0, 1.0) or pair[1] != gauss(0.0, 1.0):
            return False
    return True


cdef bint POWERS_AGREE = powers_agree(), NORMALS_AGREE = normals_agree()
rounding_otherwise = frozenset(
    ([] if POWERS_AGREE else ["cxSimulatedBinaryBounded", "mutPolynomialBounded"]) + ([] if NORMALS_AGREE else ["mutGaussian"])
)
