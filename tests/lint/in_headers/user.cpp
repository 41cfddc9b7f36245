// SPDX-License-Identifier: LGPL-2.1-or-later
#include "faults.h"

int harmless() { return never_called_with<int>(false); }
