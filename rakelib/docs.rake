# frozen_string_literal: true

desc "Write docs/protocols.md from the examples"
task docs: :compile do
  rspec(*Dir["examples/*_spec.rb"], "--format", "ObjectProtocol::DocumentationFormatter", "--out",
        "docs/protocols.md")
end
