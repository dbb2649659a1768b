"""``python -m gevazp_compat``"""

import sys

from gevazp_compat.cli.main import main

sys.exit(main())
