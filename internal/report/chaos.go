package report

import "alea/internal/result"

func (p *page) chaos(*result.Analysis) {}

func (p *page) chaosOutput(*result.Analysis, *result.Output) {}
