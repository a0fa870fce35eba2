# frozen_string_literal: true

%w[json sarif github html].each { |name| require_relative "formats/#{name}" }

class ObjectProtocol
  module Command
    # One class for each format. Each is made with the results and whether to colour, and has
    # `to_s`.
    module Formats
      ALL = {
        "text" => Findings::TextReport, "json" => Json, "sarif" => Sarif, "github" => Github,
        "html" => Html
      }.freeze
    end
  end
end
