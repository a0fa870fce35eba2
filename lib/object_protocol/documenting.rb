# frozen_string_literal: true

require_relative "documenting/code"
require_relative "documenting/source"
require_relative "documenting/diagram"
require_relative "documenting/mermaid"
require_relative "documenting/plant_uml"
require_relative "documenting/call_tree"
require_relative "documenting/folding"
require_relative "documenting/literal"
require_relative "documenting/draft"

class ObjectProtocol
  # Writes a definition out, as source or as a diagram. An execution is first drafted into one.
  module Documenting
  end
end
