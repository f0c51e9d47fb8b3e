package report

import "alea/internal/result"

func (p *page) kriging(*result.Analysis) {}

func (p *page) krigingOutput(*result.Analysis, *result.Output) {}
