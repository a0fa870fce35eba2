# frozen_string_literal: true

require "logger"
require "rails"
require "action_controller/railtie"
require "action_mailer/railtie"
require "active_job/railtie"
require "active_record/railtie"

# A shop with one page and one checkout. It runs only in its tests.
module ShopApp
  class Application < Rails::Application
    config.load_defaults "#{Rails::VERSION::MAJOR}.#{Rails::VERSION::MINOR}"
    config.root = File.expand_path("..", __dir__)
    config.eager_load = false
    config.cache_classes = true
    config.logger = Logger.new(nil)
    config.secret_key_base = "only for tests"
    config.action_controller.allow_forgery_protection = false
    config.action_dispatch
      .show_exceptions = Rails.gem_version < Gem::Version.new("7.1") ? false : :none
    config.action_mailer.delivery_method = :test
    config.active_job.queue_adapter = :test
    # Each job is enqueued at once, in every version of Rails.
    config.active_job.enqueue_after_transaction_commit = :never if Rails.version.start_with?("7.2")
    if Rails.gem_version >= Gem::Version.new("8.2.a")
      config.active_job.enqueue_after_transaction_commit = false
    end
  end
end

Rails.application.initialize!
