package report

import "alea/internal/result"

func (p *page) association(*result.Analysis) {}

func (p *page) associationOutput(*result.Analysis, *result.Output) {}
