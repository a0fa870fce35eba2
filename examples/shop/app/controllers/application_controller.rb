# frozen_string_literal: true

class ApplicationController < ActionController::Base
  rescue_from(Policy::Denied) { head :forbidden }
end
