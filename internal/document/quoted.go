package document

// Quoted reports whether a scalar was written as text, whatever it looks like.
func (n *Node) Quoted() bool { return n.quoted }
