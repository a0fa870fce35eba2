# frozen_string_literal: true

require_relative "rule_list"

desc "Write the manual's generated pages"
task docs: :compile do
  rspec(*Dir["examples/*_spec.rb"], "--format", "ObjectProtocol::DocumentationFormatter", "--out",
        "docs/protocols.md")
  File.write("docs/ready_made_rules.adoc", RuleList.to_s)
end
