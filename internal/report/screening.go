package report

import "alea/internal/result"

func (p *page) screening(*result.Analysis) {}

func (p *page) screeningOutput(*result.Analysis, *result.Output) {}
