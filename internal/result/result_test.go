package result

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestEstimatesKeepTheirOrderAndReadBack(t *testing.T) {
	var estimates Map[Estimate]
	estimates.Add("z", Interval(0.5, 0.25, 1, 0.125))
	estimates.Add("a", Value(math.Copysign(0, -1)))
	estimates.Add("m", Undefined("y < 0"))
	const want = `{"z":{"value":0.5,"low":0.25,"high":1,"stderr":0.125},"a":{"value":0},"m":{"value":null,"reason":"y < 0"}}`
	for range 2 {
		text, err := marshal(estimates)
		if got := strings.TrimSpace(string(text)); err != nil || got != want {
			t.Fatalf("got %s, %v\nwant %s", got, err, want)
		}
		estimates = nil
		if err := json.Unmarshal(text, &estimates); err != nil {
			t.Fatal(err)
		}
	}
}

// encoding/json drops, in silence, the fields of embedded structs that share a name.
func TestNoFieldHidesAnother(t *testing.T) {
	for _, part := range []reflect.Type{reflect.TypeFor[Analysis](), reflect.TypeFor[Output]()} {
		owners := map[string]string{}
		var visit func(reflect.Type)
		visit = func(owner reflect.Type) {
			for field := range owner.Fields() {
				name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
				if field.Anonymous && name == "" {
					visit(field.Type)
				} else if other, taken := owners[name]; taken && name != "-" {
					t.Errorf("%s and %s both have a field %q", other, owner.Name(), name)
				}
				if name != "" {
					owners[name] = owner.Name()
				}
			}
		}
		visit(part)
	}
}
