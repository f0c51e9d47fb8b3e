package report

import "alea/internal/result"

func (p *page) multilevel(*result.Analysis) {}

func (p *page) multilevelOutput(*result.Analysis, *result.Output) {}
