# Screen twenty inputs, then rank the few that matter. It needs no simulator.
#
#   coordinator check screening.yaml    the inputs' laws, and the cost in runs
#   coordinator run screening.yaml      both steps; in real work, run the first alone
#
# The model is the heat that a house loses in a year, in kWh: through each surface
# (its area in m2 times its U-value in W/m2/K), through joints, and with the air.

inputs:
  wall_area:    {dist: normal, mean: 140, sd: 2}
  wall_u:       {dist: lognormal, mean: 0.6, sd: 0.15}
  roof_area:    {dist: normal, mean: 80, sd: 1}
  roof_u:       {dist: uniform, min: 0.18, max: 0.24}
  floor_area:   {dist: normal, mean: 70, sd: 1}
  floor_u:      {dist: uniform, min: 0.28, max: 0.36}
  window_area:  {dist: normal, mean: 24, sd: 0.5}
  window_u:     {dist: triangular, min: 1.2, mode: 1.6, max: 3.6}
  door_area:    {dist: normal, mean: 4, sd: 0.1}
  door_u:       {dist: uniform, min: 1.5, max: 2.5}
  joint_length: {dist: normal, mean: 90, sd: 5}
  joint_loss:   {dist: uniform, min: 0.08, max: 0.14}
  volume:       {dist: normal, mean: 350, sd: 5}
  air_changes:  {dist: lognormal, mean: 0.7, sd: 0.25}
  air_capacity: {dist: uniform, min: 0.33, max: 0.345}
  inside:       {dist: normal, mean: 20, sd: 1.2}
  outside:      {dist: normal, mean: 6, sd: 0.8}
  hours:        {dist: normal, mean: 5000, sd: 40}
  sun:          {dist: uniform, min: 1400, max: 1700}
  appliances:   {dist: uniform, min: 1800, max: 2200}

model:
  outputs:
    demand:
      formula: >-
        (wall_area*wall_u + roof_area*roof_u + floor_area*floor_u + window_area*window_u
        + door_area*door_u + joint_length*joint_loss + volume*air_changes*air_capacity)
        * (inside - outside) * hours/1000 - sun - appliances

analyses:
  # Step 1, 420 runs. Five inputs stand far above the rest in mu*.
  screen: {method: morris, trajectories: 20}

  # Step 2. The other fifteen still vary, but as one group: a row then costs 8 runs
  # and not 22, and the group's total index shows how little was set aside.
  rank:
    method: sobol
    samples: 512
    groups:
      others: [wall_area, roof_area, roof_u, floor_area, floor_u, window_area, door_area, door_u,
               joint_length, joint_loss, volume, air_capacity, hours, sun, appliances]
