AllCops:
  TargetRubyVersion: 3.0
  NewCops: disable
  SuggestExtensions: false

# A parser's rules are flat lists of cases.
Metrics:
  Enabled: false
