package analysis

import "alea/internal/document"

func decodeMcKay(options *document.Node, _ Problem) Method {
	options.Get("method").Errorf("this method is not built yet")
	return nil
}
