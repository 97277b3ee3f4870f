"""The constants of ``metric="auto"``. docs/preparation.md says how they are used."""

# The sample that is looked at
SAMPLE_VALUES = 400_000  # in all, within the next two limits
LEAST_SAMPLE, MOST_SAMPLE = 500, 5000  # rows
LEAST_ROWS = 10  # fewer tell nothing of their units
PROJECTION_SAMPLE = 20_000  # the sparse rows that a projection is learnt from
PROJECTION_VALUES = 20_000_000  # the values of dense ones

# What kind of data it is
VECTOR_COLUMNS = 30  # from which on a row may be counts or an embedding
SPARSE_COLUMNS, SPARSE_SHARE = 100, 0.1  # so many columns, with so few values that are not 0, are like words
COUNT_ZEROS = 0.1  # the least share of zeros among counts
COUNT_SKEW = 0.5  # the least skewness of the usual column of counts
PIXEL_CEILING = 10  # the least value at which pixels saturate
UNIT_RATIO = 3.0  # of the widest column's range to the lower quartile's, beyond which units differ
WIDE_UNIT_RATIO = 10.0  # the same for coordinates, and for vectors, whose ranges differ more by chance
NARROWEST_RATIO = 30.0  # the same to the narrowest range of a table
COORDINATE_COLUMNS = 3
IMAGE_COLUMNS = 64  # from which on rows without negative values are compared by direction
FALLING = -0.5  # the rank correlation of the columns' spread with their position, among principal components

# Tables
FEW_VALUES = 10  # a column with fewer is a category or a grade
SKEW = 1.0  # beyond which a column of amounts is logged
TAIL = 0.01  # the share of a column's values, at each end, that is outside its range
KNEE = 0.1  # the quantile of a column's positive values from which its logarithm starts
CATEGORY_WEIGHT = 0.06  # of a step between categories beside a measurement's range, for each such column
MOST_CATEGORY_WEIGHT = 0.6
LEAST_WEIGHT = 0.3  # of a measurement that is related to no other column
CHANCE = 3.5  # the standard errors that a correlation or a valley must exceed
MOST_WEIGHED = 2000  # columns; correlations among more cost too much
BINS, VALLEY = 12, 1 / 3  # a histogram has a valley where it falls to this share of the peaks on both sides

# Projections
MOST_COMPONENTS = 100  # for counts, which get twice the root of the number of rows
WIDE_COMPONENTS = 50  # where there are more columns than rows
WIDE_ROWS = 40  # below which those are left as they are
WHITENING = 0.5  # each of their components is divided by this power of its spread
