"""The constants of the default propagation, by heuristic. docs/defaults.md says how they are used."""

# Edge weights
FLAT_POWER = 7.0  # an edge to the last neighbour weighs (first distance / last) ** this
SHORT_LIST, FLAT_LIST = 8, 0.55  # a given graph gets unit weights under so many edges, over this first / last

# Leiden
RESOLUTION = 0.7  # its least
RAISE = 1.3  # the factor by which a higher resolution must be wanted before Leiden goes on with it
LEAK = 0.08  # the share of its edge weight that a cluster usually loses over its borders
PIECE_LEAK = 0.08  # the most that a piece of a community may lose, and stay apart

# The evidence for a border
THRESHOLD = -0.2  # what a border needs
DENSITY_POWER = 5.5  # flow across an edge falls as this power of the local spacing
VALLEY = 0.25  # the weight of a density valley
LEAST_SCATTER = 0.02  # of the log density among neighbours, the unit in which a valley is measured
CHANCE = 13.0  # the weight against it of thin or small sides
SHARING = 12.0  # the weight of a lack of shared neighbours
ONE_BODY = 0.65  # the relative sharing across a cut through one body, in any dimension
FEW_EDGES = 600.0  # across a border, for its own sharing to count as much as the usual one
DOUBT = 2.3  # what more a weak border needs, at most, where chance may have made it
SLIGHT_DOUBT, DOUBTED_ROWS = 1 / 12, 5000  # the share of that for each log(1 + rows / these) of one body
BODY = 2 / 3  # the share of a body's rows that such a slight doubt joins, at least
PLANE_OVERLAP = 0.5  # the share of its list that a row on a plane has in common with a neighbour
WHOLE = 0.9  # the share of the rows from which on one cluster is all that there is

# Islands and families: groups smaller than a list
ISLAND_GAP = 1.4  # the least distance around an island, over the usual one between rows
ISLAND_SIZE = 3  # its least number of rows
JUMP_CHANCE = 0.01  # of finding such a group in data that have none
FAMILY_SHARE = 0.5  # of the rows must be in families for those to count
JUMP_SAMPLE = 4096  # the lists that show how far rows usually lie

# Near copies
NEAR_COPY = 1 / 300  # of the distance to the last neighbour that is no copy
CROWDED = 1 / 3  # the share of a list that copies must take before they matter
EXTENT_SAMPLE = 64  # the rows that show how far the data extend

# Locations that were recorded many times
LOCATION_COLUMNS = 3  # at most
LOCATIONS = 40  # at least
LOCATION_JUMP = 3.0  # the least distance to the next one, over that across one
LOCATION_SAMPLE = 15  # the rows from which that is measured

# Rounded columns
ROUNDING_SAMPLE = 1000
ROUNDED_VALUES = 10  # from which on a column is a rounded measurement, not a category
APART, MIXED = 0.5, 0.2  # agreement between rows and their neighbours, from 0 for chance to 1
LEAST_DIFFERENCES = 30  # between random pairs of rows, for a column's agreement to be known

# Scales
THOROUGH = 750_000  # entries of the lists, from which on only small samples are worth their time
SHORTER_STEPS = 4  # scales below the fit's own, each √2 smaller
LONGER_STEPS = 2  # scales above it that are reached by longer lists
FAR_STEP = 8  # from which on the samples shrink by 2, not by √2
FAR_SCALE = 32.0  # at which samples of large data confirm that they are one body
LONGEST_LIST = 1.5  # times the root of the number of rows
LEAST_LIST = 3
SAMPLE_LISTS = 3  # the least size of a sample, in lists
BALANCE = 1.1  # smaller scales vote only up to this times as far off as larger ones do
NEAR_POWER = 3  # of the votes, when they decide whether the data are one cluster

# The second opinion
MODELLED_ROWS = 1000  # up to which clusters are reviewed; of a single cluster, such a sample is
COMPONENTS = 50  # the principal components that k-means and the silhouette see
ROWS_PER_WIDTH, MIXTURE_WIDTHS = 1.5, (3, 10)  # mixtures see the root of the rows over this, within those
COUNTS = 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 26, 32, 40, 50, 64  # the numbers of clusters that are tried
MOST_GAUSSIANS = 8
LEAST_ROWS = 4  # for each cluster of k-means, and twice as many for each Gaussian
LLOYD_STEPS, MIXTURE_STEPS = 5, 20
LEAST_VARIANCE = 5e-4  # within clusters, over that of the first principal component
LEAST_GAIN = 0.04  # nats for each row, which a cut through a cube does not reach
PLAIN_GAIN = 0.7  # the same for a skewed body
VALLEY_ROWS = 400  # from which on a valley shows in counts of rows
VALLEY_WINDOW = 0.2  # of the distance between two means: how far to each side those rows are counted
VALLEY_CHANCE = 3.0  # the standard errors by which the counts must differ
CURVE_ROWS = 100  # the least number on a curve that stays whole
CURVE_RANKS, CURVE_DIMENSION = [5, 15], 2.5  # the neighbours that show its dimension, and the most of that
ROUND = 0.92  # the share of the rows of round clusters that are nearest to their own mean
REVIEWED_SCALES = 0.25, 0.5, 2.0, 4.0
GRAPH_SAY = 0.28  # times the root of the rows: the weight of agreement with the graph's partitions
OWN_BONUS = 0.03  # added to that agreement for the graph's own answer
CORRECTION, MOST_CORRECTED = 0.8, 10  # the least agreement of a correction, and its most clusters
TIE = 0.01  # between two gains or silhouettes
SILHOUETTE, AGREEMENT = 0.6, 1.5  # their weights beside the gain
SMALL_GAIN = 0.3  # nats for each row; gains well below count for little
