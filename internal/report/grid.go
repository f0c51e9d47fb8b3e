package report

import "alea/internal/result"

func (p *page) grid(*result.Analysis) {}

func (p *page) gridOutput(*result.Analysis, *result.Output) {}
