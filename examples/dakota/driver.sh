#!/bin/sh
# An analysis driver as Dakota calls it: driver.sh PARAMETERS RESULTS
awk '{ value[$2] = $1 }
END {
	stress = value["F"] / (3.141592653589793 * value["D"]^2 / 4)
	printf "%.15e stress\n%.15e margin\n", stress, value["R"] - stress
}' "$1" >"$2"
