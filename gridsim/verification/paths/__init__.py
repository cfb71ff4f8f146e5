"""The second proof: show paths that no r failures can all break."""
