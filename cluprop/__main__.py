import sys

from cluprop.cli import main

sys.exit(main())
