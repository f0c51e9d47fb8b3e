package run

import (
	"fmt"
	"strings"
)

// A variant is a model other than the campaign's own. The streams that are run on
// one end with a dot and its name.
const variantPrefix = "model-"

// VariantName names a variant by the digest of what it is.
func VariantName(digest [32]byte) string { return fmt.Sprintf("%s%.6x", variantPrefix, digest) }

// VariantOf returns the name of a stream's variant, or "" for the campaign's model.
func VariantOf(stream string) string {
	if last := stream[strings.LastIndexByte(stream, '.')+1:]; strings.HasPrefix(last, variantPrefix) {
		return last
	}
	return ""
}
