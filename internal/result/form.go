package result

// Form is what the methods that locate an event in standard space find.
type Form struct {
	// Beta and DesignPoint are those of the nearest design point. Beta is negative
	// when the origin is in the event.
	Beta        *Estimate     `json:"beta,omitempty"`
	DesignPoint Map[Estimate] `json:"design_point,omitempty"`
	// Sorm, like the probability, is for the union over all the design points.
	Sorm *Sorm `json:"sorm,omitempty"`
	// MarginalImportance does not depend on the order of dependent inputs.
	MarginalImportance Map[Estimate] `json:"marginal_importance,omitempty"`
	Sensitivity        *Sensitivity  `json:"sensitivity,omitempty"`
	DesignPoints       []DesignPoint `json:"design_points,omitempty"`

	// Around says what an importance sample was built on, and Regions how many
	// parts of the event its law has a component for.
	Around  string `json:"around,omitempty"`
	Regions int    `json:"regions,omitempty"`
	// EffectiveHits is how many equal weights its points in the event are worth.
	EffectiveHits int `json:"effective_hits,omitempty"`
}

// Sorm holds the second-order approximations of a probability.
type Sorm struct {
	Breitung     Estimate `json:"breitung"`
	Hohenbichler Estimate `json:"hohenbichler"`
	Tvedt        Estimate `json:"tvedt"`
}

// Sensitivity holds derivatives, by input and then by parameter of its law.
type Sensitivity struct {
	Beta        Map[Map[Estimate]] `json:"beta"`
	Probability Map[Map[Estimate]] `json:"probability"`
}

// DesignPoint is one of the design points, as if it were the only one.
type DesignPoint struct {
	Beta        Estimate      `json:"beta"`
	Probability Estimate      `json:"probability"`
	Sorm        Sorm          `json:"sorm"`
	Point       Map[Estimate] `json:"design_point"`
	Standard    Map[Estimate] `json:"standard_point"`
	Importance  Map[Estimate] `json:"importance"`
	// Curvatures are positive where the limit state bends away from the origin.
	Curvatures []float64 `json:"curvatures,omitempty"`
}
