package report

import (
	"testing"

	"alea/internal/result"
)

func TestDigitsMatchTheInterval(t *testing.T) {
	for want, e := range map[string][3]float64{
		"3.50 [3.31, 3.69]":                            {3.50123, 3.312, 3.691},
		"1004.12 [1003.90, 1004.34]":                   {1004.1234, 1003.9, 1004.34},
		"1000000001.50 [1000000001.40, 1000000001.61]": {1e9 + 1.5, 1e9 + 1.4, 1e9 + 1.61},
		"2.20e-08 [2.11e-08, 2.29e-08]":                {2.2e-8, 2.11e-8, 2.29e-8},
		"192.53":                                       {192.53, 192.53, 192.53},
	} {
		if got := WithInterval(result.Interval(e[0], e[1], e[2], 0)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTimeLeft(t *testing.T) {
	for seconds, want := range map[float64]string{0.2: "1s", 75: "1m15s", 3700: "1h01m", 200_000: "2d07h"} {
		if got := roughly(seconds); got != want {
			t.Errorf("%v s: got %s, want %s", seconds, got, want)
		}
	}
}

func TestLimitsAreRoundedOutwards(t *testing.T) {
	for _, c := range []struct {
		limit, direction float64
		want             string
	}{{1.231e-5, 1, "1.24e-5"}, {1.239e-5, -1, "1.23e-5"}, {0.25, 1, "0.250"}, {9.991e-4, 1, "1.00e-3"}, {9.999e-4, -1, "9.99e-4"}, {0, -1, "0"}} {
		if got := Outwards(c.limit, c.direction); got != c.want {
			t.Errorf("%g towards %g is %s, want %s", c.limit, c.direction, got, c.want)
		}
	}
}
