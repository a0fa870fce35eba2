# frozen_string_literal: true

%w[label diagram mermaid plant_uml call_tree folding literal handovers writer draft].each do |name|
  require_relative "documenting/#{name}"
end

class ObjectProtocol
  # Draws a definition as a diagram, and drafts one from an execution.
  module Documenting
  end
end
