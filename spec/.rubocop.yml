inherit_from: ../.rubocop.yml

# A table of cases reads best with one case to a line.
Layout/LineLength:
  Max: 140

# A script that is meant to meet an error only needs to get past it.
Style/RescueModifier:
  Enabled: false
