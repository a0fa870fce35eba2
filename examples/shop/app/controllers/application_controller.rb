# frozen_string_literal: true

class ApplicationController < ActionController::Base
  # The names of the actions that need no authorization.
  class_attribute :open_actions, default: []

  rescue_from(Policy::Denied) { head :forbidden }
end
