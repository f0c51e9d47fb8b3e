package report

import "alea/internal/result"

func (p *page) propagation(*result.Analysis) {}

func (p *page) propagationOutput(*result.Analysis, *result.Output) {}
