# frozen_string_literal: true

desc "Write docs/protocols.md from the examples"
task docs: :compile do
  rspec("examples", "--format", "ObjectProtocol::DocumentationFormatter", "--out", "docs/protocols.md")
end
