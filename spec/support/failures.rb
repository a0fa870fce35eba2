# frozen_string_literal: true

module Failures
  # The text with which the block's expectation fails, or `nil` if it passes.
  def failure_of
    yield
    nil
  rescue RSpec::Expectations::ExpectationNotMetError => e
    e.message
  end
end
