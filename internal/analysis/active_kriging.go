package analysis

import "alea/internal/document"

func decodeActiveKriging(options *document.Node, _ Problem) Method {
	options.Get("method").Errorf("this method is not built yet")
	return nil
}
