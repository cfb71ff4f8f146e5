graph [
  node [id 0 label "A" Longitude 19.5 Latitude 52]
  node [id 1 label "B" Longitude 20.5 Latitude 52]
  edge [source 0 target 1]
]
