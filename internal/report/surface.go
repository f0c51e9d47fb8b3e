package report

import "alea/internal/result"

func (p *page) surface(*result.Analysis) {}

func (p *page) surfaceOutput(*result.Analysis, *result.Output) {}
