# The package as it comes, told the number of classes.
label: Genie
_target_: genieclust.Genie
